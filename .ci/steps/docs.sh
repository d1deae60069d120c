# Compiles and runs the code blocks of every Markdown page. .ci/README.md gives the rules.
source .ci/common.sh

mapfile -t pages < <(git ls-files --cached --others --exclude-standard '*.md')
as_new_user
enter_scratch "$USER_HOME/docs"
dotnet "$ROOT/samples/ExampleData/bin/Release/net10.0/ExampleData.dll"

# Lets the pages' mpirun start as root and on few cores, and keeps it on this machine.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo
"$PYTHON" "$ROOT/.ci/run_pages.py" "${pages[@]}"
