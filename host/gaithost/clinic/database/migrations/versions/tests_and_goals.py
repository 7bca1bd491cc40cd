"""Walking tests, goals, and the conditions of each walk."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column("patients", sa.Column("group", sa.Text()))
    op.add_column("patients", sa.Column("baseline_on", sa.Date()))
    op.add_column("patients", sa.Column("edited_summary", sa.JSON(), nullable=False, server_default="{}"))

    op.add_column("sessions", sa.Column("conditions", sa.JSON(), nullable=False, server_default="{}"))
    op.add_column("sessions", sa.Column("in_progress", sa.Boolean(), nullable=False, server_default=sa.true()))
    op.add_column("sessions", sa.Column("distance_given_for", sa.JSON(), nullable=False, server_default="{}"))

    op.create_table(
        "walking_tests",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("patient_id", sa.Integer(), nullable=False),
        sa.Column("therapist_id", sa.Integer()),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("performed_at", sa.DateTime(), nullable=False),
        sa.Column("times_s", sa.JSON(), nullable=False),
        sa.Column("distance_m", sa.Double()),
        sa.Column("course_m", sa.Double()),
        sa.Column("start", sa.Text()),
        sa.Column("value", sa.Double(), nullable=False),
        sa.Column("conditions", sa.JSON(), nullable=False),
        sa.Column("notes", sa.Text(), nullable=False),
        sa.Column("in_progress", sa.Boolean(), nullable=False),
        sa.Column("simulated", sa.Boolean(), nullable=False),
        sa.Column("session_ids", sa.JSON(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("deleted_at", sa.DateTime()),
        sa.ForeignKeyConstraint(
            ["patient_id"], ["patients.id"], name=op.f("fk_walking_tests_patient_id"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["therapist_id"], ["users.id"], name=op.f("fk_walking_tests_therapist_id"), ondelete="SET NULL"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_walking_tests")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_walking_tests_patient_id"), "walking_tests", ["patient_id"])
    op.create_index(op.f("ix_walking_tests_performed_at"), "walking_tests", ["performed_at"])

    op.create_table(
        "goals",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("patient_id", sa.Integer(), nullable=False),
        sa.Column("measure", sa.Text(), nullable=False),
        sa.Column("target", sa.Double(), nullable=False),
        sa.Column("due_on", sa.Date(), nullable=False),
        sa.ForeignKeyConstraint(["patient_id"], ["patients.id"], name=op.f("fk_goals_patient_id"), ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_goals")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_goals_patient_id"), "goals", ["patient_id"])
