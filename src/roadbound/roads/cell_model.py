"""The paper's road: a row of equal sections that share one triangular fundamental diagram."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from numbers import Integral

from roadbound.errors import InputError
from roadbound.minplus.exact.rationals import INF, ZERO, Number, exact, non_negative, positive
from roadbound.roads.road import Road

_KPH = Fraction(1000, 3600)


@dataclass(frozen=True, init=False)
class CellRoad:
    """m sections of length Δx, holding ``cars`` n₁ … n_m at time 0, entry first.

    Any consistent units will do, and all figures are exact fractions. For an even density ρ,
    give ρ·Δx cars to each section.

    >>> road = CellRoad([1 / 3] * 6, section_length=1, speed=1, wave_speed=0.5, jam_density=1)
    >>> print(road.density, road.flow, road.average_time, road.max_time)
    1/3 1/3 6 8
    """

    cars: tuple[Fraction, ...]
    section_length: Fraction
    speed: Fraction
    wave_speed: Fraction
    jam_density: Fraction

    def __init__(
        self,
        cars: Iterable[Number],
        *,
        section_length: Number,
        speed: Number,
        wave_speed: Number,
        jam_density: Number,
    ) -> None:
        self.__dict__.update(
            cars=tuple(non_negative(n, f"cars[{i}]") for i, n in enumerate(cars)),
            section_length=positive(section_length, "section_length"),
            speed=positive(speed, "speed"),
            wave_speed=positive(wave_speed, "wave_speed"),
            jam_density=positive(jam_density, "jam_density"),
        )
        if not self.cars:
            raise InputError("cars is empty; give the cars in each section, 0 for an empty one")
        if (most := max(self.cars)) > self.section_storage:
            raise InputError(
                f"cars[{self.cars.index(most)}] is {float(most):g}, but a section holds "
                f"{float(self.section_storage):g}; lower it, or raise jam_density"
            )

    @classmethod
    def from_road(cls, road: Road, sections: int) -> CellRoad:
        """A road cut into sections, in metres and seconds: lanes together, cars evenly spread."""
        if not isinstance(sections, Integral) or sections < 1:
            raise InputError(f"sections is {sections!r}; give a whole number from 1")
        step = positive(road.length_m, "length_m") / exact(sections)
        speed = exact(road.speed_kph) * _KPH
        jam = exact(road.jam_density_vpkm) * road.lanes / 1000
        # Solving (3) afresh keeps the capacity exact, which a rounded wave speed would not.
        wave = 1 / (jam * 3600 / exact(road.capacity_vph) - 1 / speed)
        cars = [exact(road.density_vpkm or 0) * road.lanes / 1000 * step] * sections
        return cls(cars, section_length=step, speed=speed, wave_speed=wave, jam_density=jam)

    @property
    def length(self) -> Fraction:
        """L = m·Δx."""
        return len(self.cars) * self.section_length

    @property
    def section_storage(self) -> Fraction:
        """n_max = ρj·Δx, by (1)."""
        return self.jam_density * self.section_length

    @cached_property
    def total_cars(self) -> Fraction:
        """N = n₁ + … + n_m."""
        return sum(self.cars, ZERO)

    @property
    def density(self) -> Fraction:
        """ρ = N/L."""
        return self.total_cars / self.length

    @property
    def flow(self) -> Fraction:
        """q = min(vρ, w(ρj − ρ)), the fundamental diagram (2)."""
        return min(self.speed * self.density, self.wave_speed * (self.jam_density - self.density))

    @property
    def capacity(self) -> Fraction:
        """qmax = ρj / (1/v + 1/w), by (3)."""
        return self.jam_density / (1 / self.speed + 1 / self.wave_speed)

    @property
    def average_time(self) -> Number:
        """τ = N/q: L/v on an empty road, and ``math.inf`` on a jammed one."""
        if self.flow:
            return self.total_cars / self.flow
        return INF if self.total_cars else self.length / self.speed

    @property
    def max_time(self) -> Number:
        """τ_max = max(τ, 2N/(wρj)): formula (10), the published bound for no burst."""
        return max(self.average_time, 2 * unpacking_time(self))

    @property
    def excess_densities(self) -> tuple[Fraction, Fraction] | None:
        """The open interval of ρ in which τ_max > τ, by (11). There is none unless w < v."""
        half = self.jam_density / 2
        return (half * self.wave_speed / self.speed, half) if self.wave_speed < self.speed else None


def unpacking_time(road: CellRoad) -> Fraction:
    """N/(wρj): the time that the backward wave takes to cross the cars, packed at jam density."""
    return road.total_cars / (road.wave_speed * road.jam_density)
