using System.Runtime.InteropServices;
using Skerry.Pipeline;
using Skerry.Runs;

namespace Skerry.Cli;

/// <summary>Times hot loops on the CPU and on devices, and prints a Markdown table that can be pasted into a bug report.</summary>
internal static class BenchmarkTable
{
    /// <exception cref="SkerryException">A device failed or gave other clusters; the table is finished first.</exception>
    public static void Print(Terminal terminal, IEnumerable<HotLoop> loops, IReadOnlyList<Device> devices)
    {
        var version = typeof(RunRecord).Assembly.GetName().Version!.ToString(3);
        terminal.Say($"\nSkerry {version}, {RuntimeInformation.FrameworkDescription}, {RuntimeInformation.OSDescription}\n");
        Row(terminal, "work", "device", "start-up, s", "fit, s", "in kernels", "times the CPU", "clusters");
        Row(terminal, [.. Enumerable.Repeat("---", 7)]);
        var failed = new List<Device>();
        foreach (var loop in loops)
        {
            var work = Text.Invariant($"{loop.Name}, {loop.Samples:N0} x {loop.Variables:N0}");
            var cpu = DeviceBenchmark.Time(loop, Device.Cpu, terminal.Interrupt);
            Row(terminal, [work, "cpu", .. Times(cpu, cpu), ""]);
            foreach (var device in devices)
            {
                var (cells, isRight) = Try(loop, device, cpu, terminal.Interrupt);
                Row(terminal, [work, device.ToString(), .. cells]);
                if (!isRight)
                {
                    failed.Add(device);
                }
            }
        }

        if (failed.Count > 0)
        {
            var names = Text.List([.. failed.Distinct().Select(device => device.ToString())]);
            throw SkerryException.Resource($"{Text.Count(failed.Count, "fit")} failed. Do not use {names}; please report it.");
        }
    }

    private static (string[] Cells, bool IsRight) Try(HotLoop loop, Device device, LoopTiming cpu, CancellationToken cancellation)
    {
        try
        {
            var timing = DeviceBenchmark.Time(loop, device, cancellation);
            var verdict = timing.Agrees(cpu) ? "the CPU's" : "FAILED: not the CPU's";
            return ([.. Times(timing, cpu), Text.Invariant($"{verdict} (ARI {timing.AgreementWith(cpu):0.00})")], timing.Agrees(cpu));
        }
        catch (SkerryException failure)
        {
            return (["", "", "", "", $"FAILED: {failure.Message}"], false);
        }
    }

    private static string[] Times(LoopTiming timing, LoopTiming cpu) =>
    [
        Text.Invariant($"{timing.StartSeconds:0.0}"),
        Text.Invariant($"{timing.Seconds:0.00}"),
        Text.Invariant($"{timing.KernelSeconds / timing.Seconds:0%}"),
        Text.Invariant($"{cpu.Seconds / timing.Seconds:0.00}"),
    ];

    private static void Row(Terminal terminal, params string[] cells) =>
        terminal.Say($"| {string.Join(" | ", cells.Select(cell => cell.Replace("|", "\\|", StringComparison.Ordinal)))} |");
}
