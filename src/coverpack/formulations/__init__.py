"""The textbook model and the paper's formulations, for use in any solver."""

from coverpack.formulations._formulate import formulate
from coverpack.formulations._model import Model, Relaxation
from coverpack.formulations._signature_search import signature_bound, signature_solution

__all__ = ["Model", "Relaxation", "formulate", "signature_bound", "signature_solution"]
