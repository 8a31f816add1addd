"""The papers' methods, each made of three parts: a formulation, an optimizer and a constraint handler."""
