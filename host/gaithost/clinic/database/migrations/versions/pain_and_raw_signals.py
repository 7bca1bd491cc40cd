"""Pain scores, and an administrator's permission for a researcher to export raw signals."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.add_column("users", sa.Column("may_export_signals", sa.Boolean(), nullable=False, server_default=sa.false()))
    op.create_table(
        "pain_scores",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("patient_id", sa.Integer()),
        sa.Column("session_id", sa.Integer()),
        sa.Column("score", sa.Integer(), nullable=False),
        sa.Column("scored_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(
            ["patient_id"], ["patients.id"], name=op.f("fk_pain_scores_patient_id"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["session_id"], ["sessions.id"], name=op.f("fk_pain_scores_session_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_pain_scores")),
        sa.UniqueConstraint("session_id", name=op.f("uq_pain_scores_session_id")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_pain_scores_patient_id"), "pain_scores", ["patient_id"])
