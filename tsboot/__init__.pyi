from .errors import InferenceWarning as InferenceWarning
from .errors import TsbootError as TsbootError

__version__: str
