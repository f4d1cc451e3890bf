FROM python:3.11-slim-bookworm

# Reports set names in any script, and take the fonts from the system.
RUN apt-get update \
    && apt-get install -y --no-install-recommends fonts-noto-core fonts-noto-cjk \
    && rm -rf /var/lib/apt/lists/*

COPY requirements.txt /src/
RUN pip install --no-cache-dir -r /src/requirements.txt
COPY . /src
RUN pip install --no-cache-dir --no-deps /src \
    && useradd --create-home cdmportal \
    && install -d -o cdmportal -m 700 /data

USER cdmportal
WORKDIR /data
ENV CDMPORTAL_DATA=/data PYTHONUNBUFFERED=1
VOLUME /data
EXPOSE 8000
ENTRYPOINT ["cdmportal"]
CMD ["production", "--bind", "0.0.0.0:8000"]
