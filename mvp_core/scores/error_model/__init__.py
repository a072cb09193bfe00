"""The learned error scale: each row's centre and ends, from the outcomes that are known by then.

No guarantee rests on it. docs/error-model.md describes it.
"""
