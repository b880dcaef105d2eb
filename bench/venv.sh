# Sourced by `run` and `check`: sets $bench and $python, and makes the virtual environment.
bench=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
python=$bench/.venv/bin/python

if [[ ! -x $bench/.venv/bin/pip ]]; then
    if ! python3 -c 'import ensurepip' 2>/dev/null; then
        echo "Installing Debian's python3-venv" >&2
        sudo=$( ((EUID == 0)) || echo sudo)
        $sudo apt-get update -qq
        $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq python3-venv
    fi
    echo "Making a Python environment in $bench/.venv" >&2
    python3 -m venv "$bench/.venv"
fi
