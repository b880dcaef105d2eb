#!/bin/bash
# Installs the tools that are missing, and builds the image on a debootstrapped base.
set -euo pipefail

# Shows a command's output only if it fails.
quietly() {
    "$@" >"$SCRATCH/prepare.log" 2>&1 && return
    tail -n 40 "$SCRATCH/prepare.log" >&2
    echo "failed: $*" >&2
    return 1
}

apt_get() { DEBIAN_FRONTEND=noninteractive quietly apt-get -o DPkg::Lock::Timeout=600 "$@"; }

install_packages() {
    local package missing=()
    for package in slurmctld slurmd slurm-client munge debootstrap debian-archive-keyring nftables \
        iproute2 curl jq systemd python3-venv; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
    done
    docker compose version >/dev/null 2>&1 || command -v docker-compose >/dev/null || missing+=(docker-compose)
    [[ ${#missing[@]} -gt 0 ]] || return 0
    echo "Installing with apt: ${missing[*]}"
    apt_get update
    apt_get install -y --no-install-recommends "${missing[@]}"
}

install_validator() {
    local requirement=kubernetes-validate==1.37.0
    "$CACHE/venv/bin/kubernetes-validate" --help >/dev/null 2>&1 && return
    echo "Installing $requirement from PyPI into $CACHE/venv"
    quietly /usr/bin/python3 -m venv --clear "$CACHE/venv"
    quietly "$CACHE/venv/bin/pip" install "$requirement"
}

mirror_of() {
    # shellcheck disable=SC2016 # apt expands it
    apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' "Codename: $1" 'Component: main' | sed -n 1p
}

# Of this machine's release, so that a binary that was built here runs on it.
import_base() {
    local suite archive
    suite=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
    archive=$CACHE/base-$suite.tar
    if [[ ! -f $archive ]]; then
        echo "Making a base image with debootstrap, to be kept as $archive"
        [[ -n $(mirror_of "$suite") ]] || apt_get update
        [[ -n $(mirror_of "$suite") ]] || { echo "apt has no Debian mirror for '$suite'" >&2 && return 1; }
        # Its mounts go away with the namespace, even if it is interrupted.
        quietly unshare --mount debootstrap --variant=minbase --include=libstdc++6 \
            "$suite" "$SCRATCH/base" "$(mirror_of "$suite")"
        tar -C "$SCRATCH/base" -cf "$archive.part" \
            --exclude=./var/{cache/apt,lib/apt/lists} --exclude=./usr/share/{doc,locale,man} .
        mv "$archive.part" "$archive"
    fi
    quietly docker import "$archive" "$BIBD_BASE"
}

mkdir -p "$CACHE"
install_packages
install_validator
import_base
echo "Building the image"
quietly docker build --force-rm --network none --build-arg "BASE=$BIBD_BASE" --tag "$BIBD_IMAGE" "$SCRATCH/docker"
