from planner.io.runs.result import Run as Run
from planner.io.runs.result import open_run as open_run
from planner.jobs.checkout.bookings import Bookings as Bookings
from planner.jobs.day.route import route_day as route_day
from planner.jobs.export.export import export_schedule as export_schedule
from planner.jobs.forecast.backtest import backtest_plans as backtest_plans
from planner.jobs.forecast.forecast import forecast_orders as forecast_orders
from planner.jobs.promise.fit import fit_travel as fit_travel
from planner.jobs.promise.live_windows import LiveWindows as LiveWindows
from planner.jobs.promise.promise import promise_windows as promise_windows
from planner.jobs.promise.update import update_windows as update_windows
from planner.jobs.setup.check import check_config as check_config
from planner.jobs.setup.demo import run_demo as run_demo
from planner.jobs.setup.init import draft_config as draft_config
from planner.jobs.week.compare import compare_variants as compare_variants
from planner.jobs.week.evaluate import evaluate_schedule as evaluate_schedule
from planner.jobs.week.plan import plan_schedule as plan_schedule
from planner.model.booking import Slot as Slot
from planner.model.errors import InputError as InputError
from planner.model.errors import PlannerError as PlannerError
from planner.model.errors import SlotTaken as SlotTaken

__version__: str
