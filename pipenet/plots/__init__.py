"""Pictures of networks and results. Each plot takes matplotlib axes, or makes them, and returns them."""

from pipenet.plots.cases import fire_flow, outages
from pipenet.plots.histories import history
from pipenet.plots.maps import network
from pipenet.plots.profiles import losses, profile
from pipenet.plots.pumps import pump
from pipenet.plots.reports import report
from pipenet.plots.sweeps import sweep

__all__ = ["fire_flow", "history", "losses", "network", "outages", "profile", "pump", "report", "sweep"]
