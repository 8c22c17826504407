from planner.commands.bookings import Bookings as Bookings
from planner.commands.check import check_config as check_config
from planner.commands.compare import compare_variants as compare_variants
from planner.commands.demo import run_demo as run_demo
from planner.commands.evaluate import evaluate_schedule as evaluate_schedule
from planner.commands.export import export_schedule as export_schedule
from planner.commands.fit import fit_travel as fit_travel
from planner.commands.init import draft_config as draft_config
from planner.commands.live_windows import LiveWindows as LiveWindows
from planner.commands.open_run import open_run as open_run
from planner.commands.plan import plan_schedule as plan_schedule
from planner.commands.promise import promise_windows as promise_windows
from planner.commands.route import route_day as route_day
from planner.commands.update import update_windows as update_windows
from planner.model.booking import Slot as Slot
from planner.model.errors import InputError as InputError
from planner.model.errors import PlannerError as PlannerError
from planner.model.errors import SlotTaken as SlotTaken
from planner.runs.result import Run as Run

__version__: str
