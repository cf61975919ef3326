# shellcheck shell=bash
# The files of a release.

VERSION=$(sed -n 's/^project(opcbridge VERSION \([0-9.]*\).*/\1/p' "$ROOT/CMakeLists.txt")

# copy_licences PRESET FOLDER: those of everything that is linked in.
copy_licences() {
    local folder=$2/licences name runtime=(gcc-mingw-w64-base mingw-w64-common)
    [[ $1 == windows-* ]] || runtime=("gcc-$(gcc -dumpversion)-base")
    mkdir "$folder"
    for name in "${!SOURCE_MINIMUM[@]}"; do
        [[ $name != mimalloc || $1 == windows-x64 ]] || continue
        cat "$(source_tree "$name")"/LICENSE* >"$folder/$name.txt"
    done
    for name in "${HEADER_PACKAGES[@]}" "${runtime[@]}"; do
        cp "/usr/share/doc/$name/copyright" "$folder/${name%-dev}.txt"
    done
    # Debian's files refer to these rather than quote them.
    for name in Apache-2.0 GPL-3; do cp "/usr/share/common-licenses/$name" "$folder/$name.txt"; done
    # The MPL asks that changes to open62541 be published.
    cp "$ROOT"/patches/open62541-*.patch "$folder"
}

# stage PRESET FOLDER: all that a package holds.
stage() {
    local preset=$1 folder=$2 file strip=strip files=(opcbridge)
    [[ $preset != windows-x64 ]] || strip=x86_64-w64-mingw32-strip
    [[ $preset != windows-x86 ]] || strip=i686-w64-mingw32-strip
    [[ $preset != windows-* ]] || files=(opcbridge.exe opcbridge-sim.exe opcbridge-ps.dll)
    [[ -n $SKIP_BUILD ]] || build_preset "$preset" programs
    rm -rf "$folder"
    mkdir -p "$folder"
    for file in "${files[@]}"; do
        "$strip" -o "$folder/$file" "$ROOT/build/$preset/bin/$file"
    done
    cp "$ROOT/LICENSE" "$folder/LICENSE.txt"
    find "$ROOT" -maxdepth 1 \( -name README.md -o -name docs -o -name examples \) -exec cp -r {} "$folder" \;
    copy_licences "$preset" "$folder"
}

write_msi() {
    find "$1" -type f | sort | wixl-heat --prefix "$1/" --directory-ref INSTALLDIR \
        --component-group Files --var var.Source --win64 >"$1.wxs"
    wixl --arch x64 -D "Version=$VERSION" -D "Source=$1" -D Win64=yes -o "$2" \
        "$ROOT/packaging/opcbridge.wxs" "$1.wxs"
}

# make_package KIND OUTPUT_FOLDER
make_package() {
    local name=opcbridge-$VERSION work=$ROOT/build/package/$1 file
    mkdir -p "$work"
    cd "$work" || return
    case $1 in
        x64 | x86)
            need_packages zip unzip
            stage "windows-$1" "$name"
            file=$2/$name-windows-$1.zip
            rm -f "$file"
            zip -qr "$file" "$name"
            ;;
        msi)
            need_packages wixl
            stage windows-x64 "$name"
            file=$2/$name-windows-x64.msi
            step "Writing the installer" write_msi "$name" "$file"
            ;;
        linux)
            stage linux-release "$name"
            file=$2/$name-linux-$(uname -m).tar.gz
            tar --owner=0 --group=0 -czf "$file" "$name"
            ;;
    esac
    echo "$file"
}

run_package() {
    local output=$ROOT/dist kinds=() kind
    SKIP_BUILD=
    while [[ $# -gt 0 ]]; do
        case $1 in
            x64 | x86 | msi | linux) kinds+=("$1") ;;
            --no-build) SKIP_BUILD=1 ;;
            --output)
                [[ $# -gt 1 ]] || usage_error "--output needs a folder"
                output=$(realpath -m "$2")
                shift
                ;;
            *) usage_error "package knows no '$1'" ;;
        esac
        shift
    done
    [[ ${#kinds[@]} -gt 0 ]] || kinds=(x64 msi x86 linux)
    mkdir -p "$output"
    for kind in "${kinds[@]}"; do make_package "$kind" "$output"; done
}
