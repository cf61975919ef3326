# shellcheck shell=bash
# Fetches source packages, from later suites where Debian 12's are too old. apt gets a private
# configuration, so the machine's own stays as it is.

# The oldest version that will do, and the first that will not. SQLite 3.51.3 mends a corruption of
# the write-ahead log. Later series of cpp-httplib do not run on Windows 7.
declare -A SOURCE_MINIMUM=([open62541]=1.4.18 [mbedtls]=3.6.7 [sqlite3]=3.51.3 [cpp-httplib]=0.18
    [mimalloc]=2.0.9 [utf8proc]=2.9)
declare -A SOURCE_BELOW=([open62541]=1.5 [mbedtls]=3.7 [sqlite3]=4 [cpp-httplib]=0.19 [mimalloc]=2.1
    [utf8proc]=3)
SOURCE_SUITES=(bookworm trixie forky sid)
SECURITY_SUITES=(bookworm-security trixie-security)

# debian_mirror LABEL: where this machine's apt gets that archive from, if at all.
debian_mirror() {
    # shellcheck disable=SC2016 # apt expands the field
    apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' "Label: $1" | sed -n 1p
}

private_apt() {
    local tool=$1 home=$CACHE/apt
    shift
    "$tool" -o "Dir::Etc::sourcelist=$home/sources.list" -o Dir::Etc::sourceparts=- \
        -o "Dir::State::lists=$home/lists" -o "Dir::Cache=$home/cache" \
        -o "APT::Sandbox::User=$(id -un)" "$@"
}

update_source_lists() {
    local home=$CACHE/apt mirror security suite
    local entry='deb-src [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg]'
    [[ -z $(find "$home/updated" -mmin -60 2>/dev/null) ]] || return 0
    mkdir -p "$home/lists/partial" "$home/cache/archives/partial"
    [[ -n $(debian_mirror Debian) ]] || as_root apt-get update || true
    mirror=$(debian_mirror Debian)
    security=$(debian_mirror Debian-Security)
    [[ -n $mirror ]] || die "apt's configuration names no Debian mirror"
    {
        for suite in "${SOURCE_SUITES[@]}"; do echo "$entry $mirror $suite main"; done
        for suite in "${SECURITY_SUITES[@]}"; do
            [[ -z $security ]] || echo "$entry $security $suite main"
        done
    } >"$home/sources.list"
    private_apt apt-get update
    touch "$home/updated"
}

# Takes the newest suitable version.
download_source() {
    local name=$1 directory=$2 version
    update_source_lists
    cd "$directory" || return
    for version in $(private_apt apt-cache showsrc --only-source "$name" |
        sed -n 's/^Version: //p' | sort -urV); do
        dpkg --compare-versions "$version" ge "${SOURCE_MINIMUM[$name]}" || continue
        dpkg --compare-versions "$version" lt "${SOURCE_BELOW[$name]}" || continue
        private_apt apt-get source --download-only --only-source "$name=$version" || continue
        dpkg-source --no-check -x "${name}_${version#*:}.dsc" tree
        find . -maxdepth 1 -type f -delete
        return
    done
    die "Debian offers no $name from ${SOURCE_MINIMUM[$name]} to below ${SOURCE_BELOW[$name]}." \
        "Set $(source_variable "$name") to a folder that holds such a source tree."
}

source_variable() {
    local name=${1^^}
    echo "OPCBRIDGE_${name//-/_}_SOURCE"
}

source_key() {
    local variable
    variable=$(source_variable "$1")
    {
        echo "${SOURCE_MINIMUM[$1]} ${!variable:-}"
        cat "$ROOT/patches/$1"-*.patch 2>/dev/null || true
    } | short_hash
}

source_home() { echo "$CACHE/sources/$1-$(source_key "$1")"; }
source_tree() { echo "$(source_home "$1")/tree"; }

prepare_source() {
    local name=$1 directory=$2 variable patch
    variable=$(source_variable "$name")
    if [[ -n ${!variable:-} ]]; then
        [[ -d ${!variable} ]] || die "$variable names no folder: ${!variable}"
        cp -r "${!variable}/." "$directory/tree"
    else
        download_source "$name" "$directory"
    fi
    for patch in "$ROOT/patches/$name"-*.patch; do
        [[ ! -e $patch ]] || patch -d "$directory/tree" -p1 <"$patch"
    done
    if [[ $name == sqlite3 && ! -e $directory/tree/sqlite3.c ]]; then
        (cd "$directory/tree" && ./configure && make sqlite3.c)
    fi
}

need_source() {
    local directory
    directory=$(source_home "$1")
    once "$directory" step "Fetching the source of $1" prepare_source "$1" "$directory"
}
