using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;

namespace Skerry.Bench;

/// <summary>Other processes and files that the suites use: the built command, the peers, the reference data.</summary>
internal static class External
{
    /// <summary>
    /// The command under test: the precompiled one that the build left in src, or an installed one named by SKERRY_COMMAND.
    /// </summary>
    public static string Skerry { get; } = Environment.GetEnvironmentVariable("SKERRY_COMMAND")
        ?? Path.Combine("src/Skerry.Cli/bin/Release/net10.0", OperatingSystem.IsWindows() ? "skerry.exe" : "skerry");

    /// <summary>The interpreter that sees Debian's Python packages.</summary>
    public static string Python { get; } = File.Exists("/usr/bin/python3") ? "/usr/bin/python3" : "python3";

    public static string PeerScript(string name) => Path.Combine(AppContext.BaseDirectory, "Peers", name);

    /// <summary>A file of the reference data, or null where that is absent.</summary>
    public static string? Shared(string relativePath)
    {
        var path = Path.Combine(Environment.GetEnvironmentVariable("SKERRY_SHARED") ?? Path.Combine("..", "shared"), relativePath);
        return Path.Exists(path) ? path : null;
    }

    /// <summary>A program's standard output, or null if it is not installed or fails. Numerical libraries get one thread.</summary>
    public static string? Output(string program, params string[] args)
    {
        var start = new ProcessStartInfo(program, args) { RedirectStandardOutput = true, RedirectStandardError = true };
        start.Environment["OMP_NUM_THREADS"] = start.Environment["OPENBLAS_NUM_THREADS"] = "1";
        try
        {
            using var process = Process.Start(start)!;
            process.BeginErrorReadLine();
            var output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0 ? output : null;
        }
        catch (Win32Exception)
        {
            return null;
        }
    }

    /// <summary>
    /// Wall seconds and peak resident megabytes of a program, by GNU time; null where either is missing or the program fails.
    /// </summary>
    public static (double Seconds, double Megabytes)? Footprint(string program, params string[] args)
    {
        var file = Path.GetTempFileName();
        try
        {
            var ran = Output("/usr/bin/time", ["-f", "%e %M", "-o", file, program, .. args]) is not null;
            return ran && File.ReadAllText(file).Split() is [var seconds, var kibibytes, ..]
                ? (double.Parse(seconds, CultureInfo.InvariantCulture), double.Parse(kibibytes, CultureInfo.InvariantCulture) * 1024 / 1e6)
                : null;
        }
        finally
        {
            File.Delete(file);
        }
    }
}
