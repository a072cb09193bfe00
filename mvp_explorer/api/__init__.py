"""`mx.run` and `mx.sweep`, which give the pages' figures in Python."""
