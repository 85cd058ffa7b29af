"""An Airflow plugin that serves the daily reports to those who are logged in, and a task's link to its own.

Every task's process loads this, so the web framework is imported only when a page is asked for.
"""

from datetime import date
from functools import cache
from typing import Any

from airflow.sdk import BaseOperatorLink, conf
from airflow.sdk.execution_time.xcom import XCom
from airflow.sdk.plugins_manager import AirflowPlugin

from railuse.errors import RailuseError

PREFIX = "/railuse"


class ReportLink(BaseOperatorLink):
    name = "Report"

    def get_link(self, operator: Any, *, ti_key: Any) -> str:
        day = XCom.get_one(
            key="return_value", dag_id=ti_key.dag_id, task_id="wait_for_day", run_id=ti_key.run_id
        )
        site = conf.get("api", "base_url", fallback="") or ""
        return f"{site.rstrip('/')}{PREFIX}/reports/{day}"


@cache
def pages() -> Any:
    from airflow.api_fastapi.app import get_auth_manager
    from airflow.api_fastapi.auth.managers.models.resource_details import DagDetails
    from airflow.api_fastapi.core_api.security import GetUserDep
    from fastapi import FastAPI, HTTPException
    from fastapi.responses import HTMLResponse

    from railuse.lake.store import open_storage
    from railuse.settings import load_settings

    app = FastAPI(openapi_url=None)

    @app.get("/reports/{day}")
    def report(day: date, user: GetUserDep) -> HTMLResponse:
        daily = DagDetails(id="railuse_daily")
        if not get_auth_manager().is_authorized_dag(method="GET", user=user, details=daily):
            raise HTTPException(403, "You may not see railuse_daily.")
        try:
            page = open_storage(load_settings().reports).read(f"{day}.html")
        except RailuseError as error:
            raise HTTPException(503, str(error)) from None
        if page is None:
            raise HTTPException(404, f"There is no report for {day} where this server's settings point.")
        # The page's scripts run, but not as Airflow's own.
        return HTMLResponse(
            page, headers={"Content-Security-Policy": "sandbox allow-scripts allow-downloads"}
        )

    return app


async def serve(scope: Any, receive: Any, send: Any) -> None:
    await pages()(scope, receive, send)


APPS = [{"name": "railuse reports", "url_prefix": PREFIX, "app": serve}]


class Reports(AirflowPlugin):
    name = "railuse"
    fastapi_apps = APPS
