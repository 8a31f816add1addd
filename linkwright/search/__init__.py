"""The island-model search. Nothing here is public: use `linkwright.solve`."""
