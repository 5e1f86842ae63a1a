"""The paper's models. This is the only folder that imports OR-Tools."""
