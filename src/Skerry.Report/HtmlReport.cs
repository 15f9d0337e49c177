using System.Diagnostics;
using System.Runtime.ExceptionServices;
using Skerry.Report;
using Skerry.Runs;

namespace Skerry;

/// <summary>The report of a finished run: one page that works offline, and each of its figures as an SVG file.</summary>
public static class HtmlReport
{
    internal const string FileName = "report.html";

    /// <summary>
    /// Writes report.html and figures/*.svg into a run folder, and for a run with a tree the TreeView files, in place of any earlier
    /// report. It needs nothing but the folder.
    /// </summary>
    /// <param name="runFolder">A folder that a fit filled.</param>
    /// <exception cref="SkerryException">The folder is not a whole, finished run, is in use, or cannot be written to.</exception>
    public static void Write(string runFolder)
    {
        ArgumentNullException.ThrowIfNull(runFolder);
        var clock = Stopwatch.StartNew();
        using var workspace = Workspace.Open(runFolder);
        try
        {
            var files = new Contents(new RunView(new StoredRun(runFolder))).Files();
            workspace.ReplaceReport(files, clock.Elapsed.TotalSeconds);
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.Flatten().InnerExceptions[0]);
        }
    }
}
