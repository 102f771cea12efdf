"""The functions that scripts call. `pool_model/__init__.py` exports them; start with `evaluate.py`.

Each checks its arguments and calls the model. pandas and plotly are imported only when asked for.
"""
