"""Who is walking is stored before a walk, and patients can be told apart."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("patients", sa.Column("birth_date", sa.Date()))
    op.add_column("patients", sa.Column("record_number", sa.Text(), nullable=False, server_default=""))

    op.add_column("devices", sa.Column("first_sightings", sa.JSON(), nullable=False, server_default="{}"))

    op.add_column("loans", sa.Column("is_given_back", sa.Boolean(), nullable=False, server_default=sa.false()))
    op.add_column("loans", sa.Column("doubted_from", sa.DateTime()))
    op.execute(
        "UPDATE loans SET is_given_back = TRUE WHERE ends_at IS NOT NULL AND id IN"
        " (SELECT subject_id FROM audit_log WHERE subject = 'loans' AND detail = 'given back')"
    )

    op.add_column("sessions", sa.Column("is_placed_by_rule", sa.Boolean(), nullable=False, server_default=sa.false()))
    op.add_column("sessions", sa.Column("walk_key", sa.Text()))
    op.add_column("sessions", sa.Column("first_step_s", sa.Double()))
    op.add_column("sessions", sa.Column("last_step_s", sa.Double()))
    op.add_column("sessions", sa.Column("not_before", sa.DateTime()))
    op.add_column("sessions", sa.Column("not_after", sa.DateTime()))
    op.create_index(op.f("ix_sessions_walk_key"), "sessions", ["walk_key"])
    op.execute("UPDATE sessions SET is_placed_by_rule = TRUE WHERE patient_id IS NULL")

    op.create_table(
        "walks",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("device_id", sa.Integer(), nullable=False),
        sa.Column("patient_id", sa.Integer()),
        sa.Column("therapist_id", sa.Integer()),
        sa.Column("source", sa.Text(), nullable=False),
        sa.Column("details", sa.JSON(), nullable=False),
        sa.Column("starts_at", sa.DateTime(), nullable=False),
        sa.Column("ends_at", sa.DateTime(), nullable=False),
        sa.Column("after_number", sa.Integer(), nullable=False),
        sa.Column("through_number", sa.Integer()),
        sa.Column("stored_until", sa.DateTime()),
        sa.Column("needs_no_log", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["device_id"], ["devices.id"], name=op.f("fk_walks_device_id"), ondelete="CASCADE"),
        sa.ForeignKeyConstraint(["patient_id"], ["patients.id"], name=op.f("fk_walks_patient_id"), ondelete="SET NULL"),
        sa.ForeignKeyConstraint(
            ["therapist_id"], ["users.id"], name=op.f("fk_walks_therapist_id"), ondelete="SET NULL"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_walks")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_walks_key"), "walks", ["key"])
    op.create_index(op.f("ix_walks_device_id"), "walks", ["device_id", "ends_at"])
