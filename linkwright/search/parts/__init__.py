"""The parts of the papers' methods. A method is one formulation, one optimizer and one way to handle constraints."""
