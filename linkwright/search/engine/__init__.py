"""The island model: how a request divides into epochs, when it ends, and which designs it returns."""
