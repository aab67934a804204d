"""`tubesim validate`: the models against exact solutions and measurement, and the correlations against the models."""
