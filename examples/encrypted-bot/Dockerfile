FROM python:3.11-slim
RUN pip install --no-cache-dir 'matrix-nio[e2e]==0.26.0'
COPY bot.py /
CMD ["python", "/bot.py"]
