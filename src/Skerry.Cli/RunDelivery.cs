using System.Runtime.CompilerServices;
using Skerry.Runs;

namespace Skerry.Cli;

/// <summary>
/// What every command that fills a run folder does around its fit: progress before, and the report and the summary after.
/// </summary>
internal static class RunDelivery
{
    public static void Run(Terminal terminal, OutputArguments output, string folder, Func<IProgress<FitProgress>, ClusteringResult> fit)
    {
        ClusteringResult result;
        try
        {
            using var bar = ProgressBar.For(terminal, output);
            result = fit(bar);
        }
        catch (Exception) when (JobFile.Exists(Path.Combine(folder, Workspace.StagingName)) && terminal.Interrupt.IsCancellationRequested)
        {
            terminal.Error.WriteLine($"The run is saved. To continue it: {Quoting.Command(["resume", folder])}");
            throw;
        }

        terminal.Warn(result.Warnings);
        if (!output.Quiet)
        {
            Printer.Result(terminal, result);
        }

        Conclude(terminal, output, folder);
    }

    public static void Conclude(Terminal terminal, OutputArguments output, string folder)
    {
        var closing = $"Results are in {folder}";
        try
        {
            closing += output.NoReport ? "" : $"; open {WriteReport(folder)}";
        }
        catch (Exception)
        {
            var again = Quoting.Command(["report", folder]);
            terminal.Warn([$"The results are whole in {folder}, but the report was not written. To try again: {again}"]);
            throw;
        }

        if (!output.Quiet)
        {
            terminal.Say();
            terminal.Say(closing);
        }
    }

    /// <summary>Returns the page's path. It is a method of its own so that the report's assembly loads only when it is called.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static string WriteReport(string folder)
    {
        HtmlReport.Write(folder);
        return Path.Combine(folder, HtmlReport.FileName);
    }
}
