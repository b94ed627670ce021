"""The model's equations, as the text that Brian2 runs. A reader can change it, and run the result."""

EQUATIONS = """
ds1/dt = -s1 / tau_s + (1 - s1) * gamma * r1 : 1
ds2/dt = -s2 / tau_s + (1 - s2) * gamma * r2 : 1
r1 = 1 / (d * exprel(-d * (a * x1 - b))) : Hz
r2 = 1 / (d * exprel(-d * (a * x2 - b))) : Hz
x1 = j_self * s1 - j_cross * s2 + i0 + j_ext * input1 + noise1 : amp
x2 = j_self * s2 - j_cross * s1 + i0 + j_ext * input2 + noise2 : amp
dnoise1/dt = -noise1 / tau_noise + sigma * xi_1 / sqrt(tau_noise) : amp
dnoise2/dt = -noise2 / tau_noise + sigma * xi_2 / sqrt(tau_noise) : amp
"""
