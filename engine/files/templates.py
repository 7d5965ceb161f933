"""A small file of each shape to fill in. The figures in them are illustrative."""

from dataclasses import dataclass

from .mappings import Shape


@dataclass(frozen=True)
class Template:
    title: str
    file_name: str
    shape: Shape
    text: str


TEMPLATES = (
    Template(
        "Counts, one row for each unit",
        "counts.csv",
        "counts",
        "Part,Failures new,Hours new,Failures old,Hours old\n"
        "Seal,1,4000,14,60000\nBearing,0,4000,5,60000\nImpeller,2,4000,9,60000\nCoupling,0,4000,0,60000\n",
    ),
    Template(
        "Counts, one row for each unit and period",
        "counts_long.csv",
        "counts",
        "Unit,Period,Failures,Hours\n"
        "Pump A,2023,3,8100\nPump A,2024,1,7900\nPump B,2023,0,4200\nPump B,2024,2,5100\n"
        "Pump C,2023,7,8600\nPump C,2024,5,8400\n",
    ),
    Template(
        "Event log with dates",
        "log_dates.csv",
        "log",
        "Date,Time,Unit,Event,Cause,Downtime (hours)\n"
        "2024-01-01,00:00,Pump A,Start,,\n2024-02-17,09:30,Pump A,Failure,Seal,4.5\n"
        "2024-06-03,22:10,Pump A,Failure,Bearing,12\n2024-10-21,14:45,Pump A,Failure,Seal,3\n"
        "2025-01-01,00:00,Pump A,End,,\n",
    ),
    Template(
        "Event log with running hours",
        "log_hours.csv",
        "log",
        "Unit,Running hours,Event,Cause\n"
        "Pump A,0,Start,\nPump A,1140,Failure,Seal\nPump A,3710,Failure,Bearing\nPump A,8000,End,\n"
        "Pump B,0,Start,\nPump B,2250,Failure,Seal\nPump B,4000,End,\n",
    ),
    Template(
        "Experts' percentiles",
        "experts_percentiles.csv",
        "experts",
        "Expert,Quantity,Unit,5%,50%,95%,Reason\n"
        "Expert A,Seal failure rate,per year,0.5,2,6,Like the old seal\n"
        "Expert B,Seal failure rate,per year,1,3,12,Runs hotter\n",
    ),
    Template(
        "Experts' tertiles",
        "experts_tertiles.csv",
        "experts",
        "Expert,Quantity,Unit,Lower tertile,Median,Upper tertile,Reason\n"
        "Expert A,Seal failure rate,per year,1.5,2,2.7,Like the old seal\n"
        "Expert B,Seal failure rate,per year,2,3,4.4,Runs hotter\n",
    ),
    Template(
        "Life table",
        "life_table.csv",
        "life table",
        "Start,End,At risk,Failures,Censored\n0,100,40,2,0\n100,200,38,5,3\n200,300,30,9,1\n300,400,20,12,8\n",
    ),
)
