"""The interface of components, and their types in folders by family. A type states its parameters and law."""
