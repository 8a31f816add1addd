# One image for the API, the workers and the migration. Build it from the top of the repository:
#     docker build --file deploy/Dockerfile --tag linkwright:0.3.0 .

FROM python:3.11-slim AS base
# numba keys its cache by the processor. With a named target, what the builder compiles is found on every node.
# This one needs AVX2. On ARM or an older x86, build with KERNEL_CPU=generic.
ARG KERNEL_CPU=x86-64-v3
ENV NUMBA_CPU_NAME=${KERNEL_CPU} \
    NUMBA_CPU_FEATURES="" \
    COMPILED_KERNELS=/opt/linkwright/kernels \
    PATH=/opt/linkwright/bin:${PATH}


FROM base AS build
WORKDIR /opt/source
COPY pyproject.toml requirements.txt README.md ./
COPY linkwright linkwright
COPY migrations migrations
COPY service service
COPY workers workers

# requirements.txt also pins the development tools. As a constraint, it installs none of them.
RUN python -m venv /opt/tools \
    && /opt/tools/bin/pip install --no-cache-dir --constraint requirements.txt hatchling \
    && /opt/tools/bin/hatchling build --target wheel \
    && python -m venv --without-pip /opt/linkwright \
    && /opt/tools/bin/pip --python /opt/linkwright/bin/python install \
        --no-cache-dir --no-compile --only-binary :all: --constraint requirements.txt dist/*.whl

# The kernels' cache is keyed by the times of their sources, and a layer keeps only whole seconds.
RUN find /opt/linkwright/lib -name '*.py' -exec touch --date=2000-01-01T00:00Z {} + \
    && /opt/linkwright/bin/python -m compileall -q --invalidation-mode unchecked-hash /opt/linkwright/lib \
    && export LINKWRIGHT_CACHE="$COMPILED_KERNELS" \
    && /opt/linkwright/bin/python -P -m linkwright.compilation kernels \
    && /opt/linkwright/bin/python -P -m linkwright.compilation papers \
    && chmod -R a+rX "$COMPILED_KERNELS"


FROM base
COPY --from=build /opt/linkwright /opt/linkwright
COPY deploy/entrypoint.sh /opt/linkwright/entrypoint.sh
# Nothing is written outside /tmp, so any user will do, and the rest may be read-only.
ENV HOME=/tmp \
    LINKWRIGHT_CACHE=/tmp/kernels \
    LINKWRIGHT_LOG_FORMAT=json \
    PYTHONUNBUFFERED=1
USER 10001:10001
WORKDIR /tmp
EXPOSE 8000
ENTRYPOINT ["sh", "/opt/linkwright/entrypoint.sh"]
CMD ["api", "--host", "0.0.0.0", "--port", "8000"]
