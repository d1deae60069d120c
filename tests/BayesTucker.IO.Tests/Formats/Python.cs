using System.Diagnostics;

namespace BayesTucker.IO.Tests;

/// <summary>Runs Python as the independent reader and writer of each format.</summary>
internal static class Python
{
    /// <summary>The status with which a script ends if a module that it imports is not installed.</summary>
    private const int NotInstalled = 77;

    private const string Runner = """
        import sys
        try:
            exec(sys.argv[1], {})
        except ModuleNotFoundError:
            sys.exit(77)
        """;

    /// <summary>
    /// Runs a script in a folder. The test fails if the script does, and is skipped if no Python has its modules.
    /// </summary>
    public static void Run(string script, string folder)
    {
        var (exitCode, errors) = ((string[])["/usr/bin/python3", "python3", "python"])
            .Select(python => Run(python, script, folder))
            .FirstOrDefault(result => result.ExitCode != NotInstalled, (ExitCode: NotInstalled, Errors: ""));
        Assert.SkipWhen(exitCode == NotInstalled, "No Python with the modules that the test imports was found.");
        exitCode.Should().Be(0, errors);
    }

    private static (int ExitCode, string Errors) Run(string python, string script, string folder)
    {
        try
        {
            using var process = Process.Start(new ProcessStartInfo(python, ["-c", Runner, script])
            {
                WorkingDirectory = folder,
                RedirectStandardError = true,
                Environment = { ["PYTHONUTF8"] = "1" },
            });
            string errors = process.StandardError.ReadToEnd();
            process.WaitForExit();
            return (process.ExitCode, errors);
        }
        catch (System.ComponentModel.Win32Exception error)
        {
            return (NotInstalled, error.Message);
        }
    }
}
