"""What a factorization tells its caller, who turns it into words about the structure."""


class NotPositiveDefinite(ArithmeticError):
    """Cholesky's method met a pivot that is not positive."""


class Singular(ArithmeticError):
    """An elimination met a pivot of zero."""
