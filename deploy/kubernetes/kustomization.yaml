# PostgreSQL, Redis and the Secret `linkwright` are yours to provide. See docs/deploying.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - migrate.yaml
  - api.yaml
  - worker.yaml
images:
  - name: linkwright
    newName: linkwright # where you pushed the image
    newTag: 0.3.0
