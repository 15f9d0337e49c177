using System.CommandLine;
using Skerry.Compute;
using Skerry.Pipeline;

namespace Skerry.Cli;

internal sealed class DevicesCommand : ICommand
{
    public int Order => 130;

    public Command Build(Terminal terminal)
    {
        var command = new Command("devices", "List the CPU and the GPUs, say why any cannot be used, and check or time them.");
        var options = new OptionSet<Settings>(command)
            .Flag("--self-test", "Check every kernel against plain arithmetic on the CPU.", o => o with { SelfTest = true })
            .Flag("--benchmark", "Time each hot loop on each device beside the CPU, and compare the clusters.",
                o => o with { Benchmark = true })
            .Text("--emit", "DIR", "Write every kernel's PTX and OpenCL code to this folder. It needs no device.",
                (o, text) => o with { Emit = text })
            .Text("--device", SharedOptions.DeviceValues, "The one device to check or time. Default: all.",
                (o, text) => o with { Device = Device.Parse(text) })
            .Text("--only", "TEXT", "Take only the checks or hot loops whose name contains TEXT.", (o, text) => o with { Only = text });
        command.SetAction(parsed => Run(terminal, options.Apply(parsed, new())));
        return command;
    }

    private static void Run(Terminal terminal, Settings settings)
    {
        var usesDevices = settings.SelfTest || settings.Benchmark;
        Require.That(usesDevices || settings.Device == Device.Auto, "--device needs --self-test or --benchmark.");
        Require.That(usesDevices || settings.Emit is not null || settings.Only is null, "--only needs --self-test, --benchmark or --emit.");
        Require.That(settings.Emit is not "", "--emit needs the name of a folder.");

        // Whatever can be refused is refused before anything is printed.
        var verdicts = settings.SelfTest ? Devices.SelfTest(settings.Device, settings.Only, terminal.Interrupt) : null;
        var loops = settings.Benchmark ? DeviceBenchmark.Named(settings.Only) : null;
        var devices = settings.Benchmark ? Devices.Usable(settings.Device).FindAll(device => device != Device.Cpu) : [];
        if (settings.Emit is { } folder)
        {
            Emit(terminal, folder, settings.Only);
        }

        if (settings.Emit is null || usesDevices)
        {
            List(terminal);
        }

        if (verdicts is not null)
        {
            Print(terminal, verdicts);
        }

        if (loops is not null)
        {
            BenchmarkTable.Print(terminal, loops, devices);
        }
    }

    private static void List(Terminal terminal) =>
        Printer.Table(terminal, ["device", "name", "memory", "state"], Devices.List().Select(info => new[]
        {
            info.Device.ToString(),
            info.Name ?? "-",
            info.Name is null ? "-" : Text.Invariant($"{info.Memory / 1e9:0.0} GB"),
            info.Problem is null ? "usable" : $"not usable: {info.Problem}",
        }));

    private static void Emit(Terminal terminal, string folder, string? only)
    {
        var count = 0;
        foreach (var name in KernelSources.Write(folder, SelfTest.Checks(only), terminal.Interrupt))
        {
            terminal.Say($"  {name}");
            count++;
        }

        terminal.Say($"Wrote the .ptx and .cl of {Text.Count(count, "kernel")} to {folder}.");
    }

    private static void Print(Terminal terminal, IEnumerable<KernelVerdict> verdicts)
    {
        var all = new List<KernelVerdict>();
        foreach (var verdict in verdicts)
        {
            if (all is [] || all[^1].Device != verdict.Device)
            {
                terminal.Say($"\n{verdict.Device}");
            }

            all.Add(verdict);
            var closeness = verdict.Difference == 0 ? "equal" : Text.Invariant($"differs by {verdict.Difference:0.0e0}");
            terminal.Say($"  {(verdict.Passed ? "ok" : "FAILED"),-8}{verdict.Kernel}: {verdict.Failure ?? closeness}");
        }

        var failed = all.FindAll(verdict => !verdict.Passed);
        if (failed.Count > 0)
        {
            var devices = Text.List([.. failed.Select(verdict => verdict.Device).Distinct()]);
            throw SkerryException.Resource(
                $"{failed.Count} of {Text.Count(all.Count, "check")} failed. Do not use {devices}; please report it.");
        }

        terminal.Say($"\n{Text.Count(all.Count, "check")} passed.");
    }

    private sealed record Settings(
        bool SelfTest = false, bool Benchmark = false, string? Emit = null, Device Device = default, string? Only = null);
}
