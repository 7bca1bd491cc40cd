"""A patient over time and among others. It gathers the figures; `outcomes` judges them."""
