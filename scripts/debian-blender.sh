#!/usr/bin/env bash
# Installs the Blender of a Debian suite into a folder, unless it is there, and prints the path for BLENDER_PATH.
# It needs root or sudo. Trixie has Blender 4.3, and sid the newest.
set -euo pipefail
suite=$1
tree=${BLENDER_TREES:-/opt}/blender-$suite
sudo=$([ "$(id -u)" = 0 ] || echo sudo)

if [ ! -x "$tree/blender" ]; then
  {
    command -v debootstrap || { $sudo apt-get update -qq && $sudo apt-get install -y -qq debootstrap; }
    [ -x "$tree/usr/bin/apt-get" ] || $sudo debootstrap --variant=minbase "$suite" "$tree"
    $sudo env DEBIAN_FRONTEND=noninteractive chroot "$tree" apt-get install -y -qq --no-install-recommends \
      blender python3-numpy python3-cattr python3-requests libgl1 libegl1 libgl1-mesa-dri
  } >&2
  # The tree's programs and libraries take the place of the system's, for this one process.
  $sudo tee "$tree/blender" >/dev/null <<END
#!/bin/sh
exec ${sudo:+sudo -E} unshare --mount sh -c 'mount --bind "$tree/etc" /etc && mount --bind "$tree/usr" /usr && PATH=/usr/bin exec blender "\$@"' blender "\$@"
END
  $sudo chmod +x "$tree/blender"
fi
echo "$tree/blender"
