"""Diagrams of the energy system and of its regions."""
