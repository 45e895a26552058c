"""The kernels of `ecs`."""
