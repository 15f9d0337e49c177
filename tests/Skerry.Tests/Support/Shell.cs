using System.Diagnostics;
using Skerry.Cli;

namespace Skerry.Tests.Support;

internal sealed record Outcome(int ExitCode, string Out, string Error)
{
    public Outcome Succeeded()
    {
        Assert.True(ExitCode == 0, $"exit {ExitCode}\n{Out}\n{Error}");
        return this;
    }

    /// <summary>Asserts a clear refusal: the exit code, the cause, and no stack trace.</summary>
    public void Failed(int exitCode, string cause)
    {
        Assert.True(ExitCode == exitCode, $"exit {ExitCode}, not {exitCode}\n{Out}\n{Error}");
        Assert.Contains(cause, Error, StringComparison.Ordinal);
        Assert.DoesNotContain("   at ", Error, StringComparison.Ordinal);
    }
}

/// <summary>Runs the command, or another program, as a user would.</summary>
internal static class Shell
{
    /// <summary>The built command, for tests that need a process of its own.</summary>
    public static string SkerryPath { get; } =
        Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "skerry.exe" : "skerry");

    /// <summary>Runs <c>skerry</c> in this process.</summary>
    public static Outcome Skerry(params string[] args)
    {
        using StringWriter output = new();
        using StringWriter error = new();
        var exitCode = App.Run(args, new Terminal(output, error, IsInteractive: false, CancellationToken.None));
        return new Outcome(exitCode, output.ToString(), error.ToString());
    }

    public static Outcome Run(string program, params string[] args) => Run(new ProcessStartInfo(program, args));

    public static Outcome Run(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        using var process = Process.Start(start)!;
        var error = process.StandardError.ReadToEndAsync();
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return new Outcome(process.ExitCode, output, error.Result);
    }
}
