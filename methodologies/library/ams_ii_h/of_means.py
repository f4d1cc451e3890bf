"""Keeps constants out of the monthly figures of a dense series, so that they stay inputs of the derivation."""

from collections.abc import Callable, Sequence

from methodologies.engine.calendar import Span
from methodologies.engine.flows import Flow
from methodologies.engine.properties import MeasuredProperty, Property
from methodologies.engine.quantities import Quantity


class _OfMeans(MeasuredProperty):
    def __init__(
        self, whole: MeasuredProperty, equation: Callable[..., Quantity], parts: Sequence[Property]
    ) -> None:
        super().__init__(whole.named, whole.series, whole.reading, whole.measured_parts())
        self._equation, self._operands = equation, parts

    def mean_over(self, span: Span, weights: Flow | None) -> Quantity:
        return self._equation(
            *(
                part.mean_over(span, weights) if isinstance(part, MeasuredProperty) else part.mean()
                for part in self._operands
            )
        )


def is_dense(state: Property) -> bool:
    return isinstance(state, MeasuredProperty) and state.is_dense


def of_means(whole: Property, equation: Callable[..., Quantity], *parts: Property) -> Property:
    """`whole`, with its mean taken as `equation` of the means of `parts`.

    That is exact only if the equation is linear in the parts that vary, and each has the intervals of `whole`.
    """
    return _OfMeans(whole, equation, parts) if isinstance(whole, MeasuredProperty) else whole
