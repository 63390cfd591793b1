# docker compose up -d --build, and then docker compose logs for the one-time code. See docs/container.md.
services:
  tocsin:
    build:
      context: .
      args:
        MORE_PACKAGES: "" # such as "ffmpeg"
    restart: unless-stopped
    init: true
    # An alert that is on air is closed with its end of message.
    stop_grace_period: 30s
    ports:
      - "8520:8520"
    # Lines such as NTFY_TOKEN=abc, for token = "${NTFY_TOKEN}" in the settings.
    env_file:
      - path: secrets.env
        required: false
    read_only: true
    tmpfs:
      - /tmp
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true
    volumes:
      - data:/data
      # A dongle has a new device file each time that it is plugged in, so the container gets their folder.
      - /dev/bus/usb:/dev/bus/usb
    device_cgroup_rules:
      - "c 189:* rw"
    # The number of the group that owns the dongle on the host, which `ls -ln /dev/bus/usb/*` shows.
    group_add:
      - "${DONGLE_GROUP:-46}"
    # For a sound card or a decoder board:
    # devices:
    #   - /dev/snd
    #   - /dev/ttyUSB0

volumes:
  data:
