"""Models as text: parsing, checking and evaluating their formulas."""
