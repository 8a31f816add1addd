"""The default method: screened starts, each polished by Levenberg-Marquardt."""
