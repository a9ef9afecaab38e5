services:
  tribunal:
    build: .
    restart: unless-stopped
    ports:
      - "${PORT:-8000}:8000"
    env_file:
      - path: .env
        required: false
    # These describe the inside of the container, whatever .env says.
    environment:
      HOST: 0.0.0.0
      PORT: 8000
      DATA_DIR: /data
    volumes:
      - data:/data

volumes:
  data:
