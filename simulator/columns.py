"""The unit of every output column."""

_UNITS = {
    "x": "m",
    "x_mixed": "m",
    "x_developed": "m",
    "q_inner": "W/m^2",
    "h": "W/(m^2 K)",
    "mass_flow": "kg/s",
    "voltage": "V",
    "current": "A",
    "resistance": "ohm",
    "dp": "Pa",
    "energy_balance": "%",
    "annulus_mass_flow": "kg/s",
    "h_annulus": "W/(m^2 K)",
    "UA": "W/K",
    "T_lmtd": "K",
    "annulus_share": "%",
    "wall_spread": "K",
    "wall_nonuniformity": "%",
}
_UNITS_BY_PREFIX = {"T_": "degC", "Q_": "W", "dp_": "Pa", "error_": "%", "mean_": "%", "within_": "%"}


def header(column: str) -> str:
    """
    >>> header("T_wall_3_90"), header("Nu")
    ('T_wall_3_90 [degC]', 'Nu')
    """
    by_prefix = (unit for prefix, unit in _UNITS_BY_PREFIX.items() if column.startswith(prefix))
    unit = _UNITS.get(column) or next(by_prefix, None)
    return f"{column} [{unit}]" if unit else column
