#!/usr/bin/env bash
# Succeeds if the worker on this port is ready. The runtime image has no curl.
set -e
exec 3<>"/dev/tcp/127.0.0.1/${1:-5080}"
printf 'GET /readyz HTTP/1.0\r\n\r\n' >&3
read -r _ status _ <&3
[[ $status == 200 ]]
