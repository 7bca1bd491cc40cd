"""A second, deliberately crude walker: sharp edges, stock shapes and landing spikes that obey no physics.

It guards against an analysis that only suits the project's own simulator.
"""

import numpy as np

from gaithost.recording import Recording

FRAME_N = 24.5
FEET = {"none": [1, -1], "injured_foot": [-1], "healthy_foot": [1, 1], "aborted": [1]}


def leg_forces(total, x_mm, y_mm=0):
    return [
        total / 4 * (1 + right * x_mm / 260 + ahead * y_mm / 225)
        for right, ahead in ((1, 1), (-1, 1), (-1, -1), (1, -1))
    ]


def crude_walk(
    failures,
    injured="left",
    rate_hz=50.0,
    rest_s=2.0,
    load_n=200.0,
    sway_mm=130.0,
    pace=1.0,
    ramp_s=0.0,
    noise_n=0.2,
    offsets_n=(0, 0, 0, 0),
    length_mm=300.0,
    lift_mm=40.0,
    tilt_deg=6.0,
    mount_deg=0.0,
    heading_deg=70.0,
    turn_deg=0.0,
    spike_g=0.0,
    seed=0,
):
    """Steps that fail as listed. Each flight turns clockwise by `turn_deg`."""
    rng = np.random.default_rng(seed)
    flights, sways, now_s = [], [], rest_s
    for failure in failures:
        flights.append(now_s)
        now_s += 1.1 * pace
        for side in FEET[failure]:
            sways.append((now_s, side if injured == "left" else -side))
            now_s += 0.9 * pace
        if failure == "aborted":
            flights.append(now_s)
            now_s += 1.1 * pace
        now_s += 0.2 * pace
    time_s = np.arange(int((now_s + 0.5) * rate_hz)) / rate_hz
    flight_s = 0.8 * pace
    x_mm, pitch, pitching, yaw, yawing, ahead_g, up_g, spikes_g = np.zeros((8, len(time_s)))
    grounded = np.ones(len(time_s))
    for start_s, side in sways:
        x_mm += side * sway_mm * np.sin(np.pi * np.clip((time_s - start_s) / (0.7 * pace), 0, 1))
    for start_s in flights:
        share = np.clip((time_s - start_s) / flight_s, 0, 1)
        turn, flying = 2 * np.pi * share, (share > 0) & (share < 1)
        outside_s = np.maximum(start_s - time_s, time_s - start_s - flight_s)
        grounded = np.minimum(grounded, np.clip(outside_s / (ramp_s or 1e-9), 0, 1))
        ahead_g += length_mm / 9810 * 2 * np.pi * np.sin(turn) / flight_s**2
        up_g += flying * lift_mm / 9810 * 2 * np.pi**2 * np.cos(turn) / flight_s**2
        pitch += np.radians(tilt_deg) * np.sin(turn / 2) ** 2
        pitching += tilt_deg * np.pi * np.sin(turn) / flight_s
        yaw += turn_deg * (share - np.sin(turn) / (2 * np.pi))
        yawing += turn_deg * (1 - np.cos(turn)) / flight_s
        after_s = np.maximum(time_s - start_s - flight_s, 0)
        spikes_g += spike_g * (after_s > 0) * np.exp(-after_s / 0.04) * np.cos(90 * after_s)
    total_n = grounded * (FRAME_N + load_n * (time_s > rest_s - 0.1 if rest_s < 1 else time_s > rest_s))
    forces_n = np.array(leg_forces(total_n, x_mm)) + np.array(offsets_n)[:, None]
    channels = {
        f"leg{leg}_force_n": force + rng.normal(0, noise_n, len(time_s)) for leg, force in enumerate(forces_n, 1)
    }

    sine, cosine = np.sin(pitch + np.radians(mount_deg)), np.cos(pitch + np.radians(mount_deg))
    heading = np.radians(heading_deg + yaw)

    def tilted(right, ahead, up):
        return right + 0 * time_s, cosine * ahead + sine * up, cosine * up - sine * ahead

    for name, values, bias, noise in (
        ("acc_{}_g", tilted(0, ahead_g + 0.3 * spikes_g, 1 + up_g + spikes_g), 0.02, 0.004),
        ("gyro_{}_dps", tilted(pitching, 0, -yawing), 0.8, 0.2),
        ("mag_{}_ut", tilted(-20 * np.sin(heading), 20 * np.cos(heading), -44), 0.0, 0.4),
    ):
        channels |= {name.format(a): v + rng.normal(bias, noise, len(v)) for a, v in zip("xyz", values, strict=True)}
    return Recording("walker", time_s, channels, simulated=True)
