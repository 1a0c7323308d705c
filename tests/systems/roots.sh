# Other Debian systems for `./dev`, each a folder that systemd-nspawn runs. This needs root.

this_release() (
    # shellcheck disable=SC1091
    source /etc/os-release && echo "${VERSION_CODENAME:-}"
)

# make_root RELEASE FOLDER PACKAGE,... makes it anew, with the user `artist`, who may use sudo.
make_root() {
    install mmdebstrap systemd-container
    as_root rm -rf --one-file-system "$2"
    # shellcheck disable=SC2016
    as_root mmdebstrap --quiet --variant=apt --include="passwd,sudo,$3" \
        --customize-hook='echo localhost >"$1/etc/hostname"' \
        --customize-hook='echo "127.0.0.1 localhost" >"$1/etc/hosts"' \
        --customize-hook='chroot "$1" useradd --create-home --shell /bin/bash artist' \
        --customize-hook='echo "artist ALL=(ALL) NOPASSWD: ALL" >"$1/etc/sudoers.d/artist"' \
        "$1" "$2"
}

# What a new user does on a system that has nothing but git. It tries the last commit.
fresh() {
    local release=${1:-trixie}
    local folder=$PWD/build-$release
    install git
    mkdir -p "$folder"
    make_root "$release" "$folder/root" git
    git bundle create --quiet "$folder/plotd.bundle" HEAD
    as_root systemd-nspawn --quiet --directory="$folder/root" --register=no --keep-unit --as-pid2 \
        --timezone=off --hostname=localhost --console=pipe --setenv=CI="${CI:-}" \
        --bind-ro="$folder/plotd.bundle:/srv/plotd.bundle" \
        --user=artist --chdir=/home/artist bash -ec '
            git -c advice.detachedHead=false -c init.defaultBranch=main \
                clone --quiet /srv/plotd.bundle plotd
            cd plotd
            ./dev demo
            ./dev test'
}

# Installs the package under a booted systemd, and upgrades to it from release 0.1.0.
service() {
    local folder=$PWD/build-service first_release=88eff0f
    install git python3-pytest
    package
    if ! compgen -G "$folder/0.1.0/build/plotd_*.deb" >/dev/null; then
        mkdir -p "$folder/0.1.0"
        git archive $first_release | tar -x -C "$folder/0.1.0"
        "$folder/0.1.0/dev" package
    fi
    make_root "$(this_release)" "$folder/root" \
        "systemd,systemd-sysv,dbus,python3,curl,adduser,$(packages_needed_by build/bin/plot{d,ctl,d-pdf})"
    as_root /usr/bin/python3 -B -m pytest -q -p no:cacheprovider tests/systems "$@"
}
