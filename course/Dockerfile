# Grading in a container, as the appendix "For instructors" describes. Build it from the repository's root.
FROM python:3.11-slim
WORKDIR /book
COPY pyproject.toml README.md LICENSE requirements-lock.txt ./
COPY erosionlib erosionlib
RUN pip install --no-cache-dir --constraint requirements-lock.txt ".[instructors]"
COPY tools tools
COPY course course
ENV HOME=/tmp
ENTRYPOINT ["python", "-m", "course", "grade", "/submissions"]
