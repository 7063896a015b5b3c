"""The calculators: a certified thermometer's resistance and temperature, and fluids' properties."""

from flask import Blueprint

from sprtcal.web.pages.calculators import converter, fluids, logs

routes = Blueprint("calculators", __name__, url_prefix="/calculators")
routes.context_processor(lambda: {"calculators": fluids.calculators()})

routes.get("")(converter.convert)
routes.get("/table.<any(xlsx, csv, pdf, '340'):kind>")(converter.table)
routes.get("/log")(logs.log)
routes.post("/log")(logs.hold_log)
routes.get("/log.<any(csv, xlsx):kind>")(logs.log_file)
routes.get("/<fluid>")(fluids.properties)
routes.get("/<fluid>/chart.<any(png, pdf):kind>")(fluids.chart)
