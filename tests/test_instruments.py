import numpy as np
import pandas as pd
import pytest
from rigs import rig

import simulator as ts


def solve(**settings):
    return ts.simulate(rig(model__level="1d", **settings))


def errors(solution, seed):
    return ts.measure(solution, seed=seed) - ts.measure(solution, ideal=True)


def test_ideal_readings_are_the_truth():
    solution = solve(stations__angles=[[0, 22.5], [180]], stations__positions=[0.5, 1, 1.5])
    readings, run = ts.measure(solution, ideal=True), solution.runs.iloc[0]
    walls = ["T_wall_1_0", "T_wall_1_22.5", "T_wall_2_180", "T_wall_3_0", "T_wall_3_22.5"]
    scalars = ["mass_flow", "T_in", "T_out", "voltage", "current"]
    assert list(readings) == ["run", "time", *scalars, *walls, "dp_1", "synthetic"]
    assert readings[scalars].iloc[-1].tolist() == run[scalars].tolist()
    assert readings[walls].iloc[0].to_numpy() == pytest.approx(solution.stations["T_wall_top"][[0, 0, 1, 2, 2]])


def test_the_seed_decides_the_errors():
    solution = solve(seed=3)
    pd.testing.assert_frame_equal(ts.measure(solution), ts.measure(solution, seed=3))
    different = ts.measure(solution, seed=3) != ts.measure(solution, seed=4)
    assert different.drop(columns=["run", "time", "synthetic"]).all().all()
    assert not errors(solve(instruments__ideal=True), seed=3).any().any()


def test_a_fixed_error_is_a_95_percent_bound_and_stays_through_a_campaign():
    settings = {"stations__positions": np.linspace(0.1, 1.9, 500), "flow__reynolds": [500, 1500]}
    wall = errors(solve(instruments__thermocouple={"fixed_error": 0.2, "noise": 0}, **settings), 1).filter(like="wall")
    assert np.ptp(wall.to_numpy(), axis=0).max() < 1e-12
    assert (wall.iloc[0].abs() < 0.2).mean() == pytest.approx(0.95, abs=0.015)


def test_noise_is_a_standard_deviation_and_may_be_a_share_of_the_reading():
    sensors = {"samples": 5000, "probe": {"noise": "30 mK"}, "flow_meter": {"noise": "2 %"}}
    solution = solve(instruments=sensors)
    scatter = errors(solution, 1).std()
    assert scatter["T_out"] == pytest.approx(0.03, rel=0.04)
    assert scatter["mass_flow"] == pytest.approx(0.02 * solution.runs["mass_flow"][0], rel=0.04)


def test_adding_a_station_leaves_the_other_instruments_alone():
    few, many = errors(solve(), 5), errors(solve(stations__positions=np.linspace(0.1, 1.9, 9)), 5)
    assert many[["T_in", "T_out"]].to_numpy() == pytest.approx(few[["T_in", "T_out"]].to_numpy())
