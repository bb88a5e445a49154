FROM python:3.11-slim AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md LICENSE ./
COPY grader grader
COPY worker worker
COPY migrations migrations
COPY exercises exercises
RUN python -m venv /opt/parsegrade \
    && /opt/parsegrade/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11-slim
COPY --from=build /opt/parsegrade /opt/parsegrade
RUN useradd --uid 10001 --create-home parsegrade
USER parsegrade
WORKDIR /home/parsegrade
ENV PATH=/opt/parsegrade/bin:$PATH PYTHONUNBUFFERED=1
EXPOSE 8000
CMD ["gunicorn", "grader.web:create_app()", "--bind", "0.0.0.0:8000", "--threads", "8", "--graceful-timeout", "20", "--no-control-socket"]
