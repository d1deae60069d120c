"""Compiles and runs the code blocks of the given Markdown pages and the API's examples, each in a copy of the current folder."""
import html
import json
import os
import re
import shutil
import subprocess
import sys
import textwrap
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

HERE, ROOT, VERSION = Path(__file__).parent, Path(os.environ["ROOT"]), os.environ["VERSION"]
NAMESPACES = ["BayesTucker", "BayesTucker.IO", "BayesTucker.Plots"]
PACKAGES = ["BayesTucker.Plots", "BayesTucker.Mpi"]
STOOD_IN = ["dotnet", "git", "apt-get", "apt", "sudo"]
PARSERS = {"json": json.loads, "xml": ElementTree.fromstring}
LANGUAGES = {"csharp", "fsharp", "python", "sh", "text", "bibtex", "math", *PARSERS}

FENCE = re.compile(r"^ *```(.*)\n((?s:.*?))^ *``` *$", re.MULTILINE)
USING = re.compile(r"^using (?:static )?[\w.]+(?: = [\w.<>]+)?;.*$", re.MULTILINE)
EXAMPLE = re.compile(r"<example><code>\n(.*?)</code>", re.DOTALL)
COMMAND = re.compile(r"^(?:bayestucker|mpirun|dotnet|export) .*", re.MULTILINE)

PROJECT = f"""<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <OutputType>Exe</OutputType>
    <TargetFramework>net10.0</TargetFramework>
    <ImplicitUsings>enable</ImplicitUsings>
    <Nullable>enable</Nullable>
    <WarningsAsErrors>nullable</WarningsAsErrors>
    <RunAnalyzers>false</RunAnalyzers>
    <UseCurrentRuntimeIdentifier>true</UseCurrentRuntimeIdentifier>
    <OutDir>bin</OutDir>
  </PropertyGroup>
  <ItemGroup>
    {"".join(f'<PackageReference Include="{name}" Version="{VERSION}" />' for name in PACKAGES)}
    {"".join(f'<Using Include="{name}" />' for name in NAMESPACES)}
  </ItemGroup>
</Project>"""


class Page:
    def __init__(self, name):
        self.name, self.path = name, ROOT / name
        self.folder = Path("pages", re.sub(r"\W", "_", name)).absolute()
        self.project = Path("programs", self.folder.name, f"{self.folder.name}.csproj").absolute()
        self.blocks = defaultdict(list)
        self.read()

    def read(self):
        name, text = self.name, self.path.read_text()
        for fence in FENCE.finditer(text):
            line = text.count("\n", 0, fence.start(2)) + 1
            if fence[1] not in LANGUAGES:
                sys.exit(f"{name}:{line}: mark this block as one of {', '.join(sorted(LANGUAGES))}.")
            self.blocks[fence[1]].append((line, textwrap.dedent(fence[2])))

    def code(self, language):
        return "".join(code for _, code in self.blocks[language])

    def write_project(self):
        """The compiler's messages point at the page's own lines."""
        self.project.parent.mkdir(parents=True)
        self.project.write_text(PROJECT)
        body = [f'#line {line} "{self.path}"\n{USING.sub("", code)}' for line, code in self.blocks["csharp"]]
        self.project.with_name("Program.cs").write_text("\n".join(sorted(set(USING.findall(self.code("csharp")))) + body))

    def jobs(self):
        """Yields each language's command, and the programs for which check_command.py stands in."""
        if self.blocks["csharp"]:
            program = ["dotnet", self.project.parent / "bin" / f"{self.project.stem}.dll"]
            yield "csharp", program, []
            if "--under-mpirun" in self.code("csharp"):
                yield "csharp under mpirun", ["mpirun", "-n", "2", *program, "--under-mpirun"], []
        if self.blocks["fsharp"]:
            head = [f'#r "nuget: {name}, {VERSION}"' for name in PACKAGES] + [f"open {name}" for name in NAMESPACES]
            (self.folder / "page.fsx").write_text("\n".join([*head, self.code("fsharp")]))
            yield "fsharp", ["dotnet", "fsi", "--clearResultsCache", "page.fsx"], []
        if self.blocks["sh"]:
            yield "sh", ["bash", "-euo", "pipefail", "-c", self.code("sh")], STOOD_IN
        if self.blocks["python"]:
            yield "python", [sys.executable, "-c", self.code("python")], []
        if commands := COMMAND.findall(self.code("text").replace("\\\n", "")):
            yield "commands in text", ["bash", "-ec", "\n".join(commands)], [*STOOD_IN, "bayestucker", "mpirun"]

    def run(self):
        """Prints the outcome of each job, and returns the number that failed."""
        self.folder.mkdir(parents=True)
        for file in ["readings.npy", "clean.npy", "readings.csv"]:
            shutil.copy(file, self.folder)
        shutil.copytree("example", self.folder / "example")
        for language, parse in PARSERS.items():
            for _, code in self.blocks[language]:
                parse(code)

        failures = 0
        for label, command, stood_in in self.jobs():
            done = subprocess.run(
                command, cwd=self.folder, env=self.environment(stood_in), timeout=600,
                stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
            notes = done.stdout if done.returncode else "".join(re.findall(r"^  checked, not run: .*\n", done.stdout, re.M))
            print(f"{self.name}, {label}: {'FAILED' if done.returncode else 'ok'}\n{notes}", end="", flush=True)
            failures += done.returncode != 0
        return failures

    def environment(self, stood_in):
        folder = self.folder / f".stand-ins-{len(stood_in)}"
        folder.mkdir(exist_ok=True)
        for name in stood_in:
            (folder / name).write_text(f'#!/bin/sh\nexec "{sys.executable}" "{HERE}/check_command.py" {name} "$@"\n')
            (folder / name).chmod(0o755)
        return os.environ | {"PATH": f"{folder}:{os.environ['PATH']}", "REAL_PATH": os.environ["PATH"]}


class Examples(Page):
    """The examples in the comments of a folder's sources, as one program in which each has a scope of its own."""

    def read(self):
        for source in sorted(self.path.rglob("*.cs")):
            text = source.read_text()
            for example in EXAMPLE.finditer(text):
                line = text.count("\n", 0, example.start(1)) + 1
                code = html.unescape(re.sub(r"^ */// ?", "", example[1], flags=re.MULTILINE))
                self.blocks["csharp"].append((line, f'{{\n#line {line} "{source}"\n{code}}}\n'))
        assert self.blocks["csharp"], f"{self.name} has no examples."


def build(pages):
    for page in pages:
        page.write_project()
    projects = "".join(f'<Project Path="{page.project}" />' for page in pages)
    Path("Pages.slnx").write_text(f"<Solution>{projects}</Solution>")
    if subprocess.run(["dotnet", "build", "Pages.slnx", "--verbosity", "quiet"]).returncode:
        sys.exit("The C# of a page does not compile.")


pages = [Page(name) for name in sys.argv[1:]] + [Examples("src")]
build([page for page in pages if page.blocks["csharp"]])
with ThreadPoolExecutor(2) as pool:
    failed = sum(pool.map(Page.run, pages))
sys.exit(f"{failed} of the pages' programs failed." if failed else 0)
