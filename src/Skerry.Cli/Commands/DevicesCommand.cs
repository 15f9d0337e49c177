using System.CommandLine;

namespace Skerry.Cli;

internal sealed class DevicesCommand : ICommand
{
    public int Order => 130;

    public Command Build(Terminal terminal)
    {
        var command = new Command("devices", "List the CPU and the GPUs, say why any cannot be used, and check their arithmetic.");
        var options = new OptionSet<Settings>(command)
            .Flag("--self-test", "Check every kernel against plain arithmetic on the CPU.", o => o with { SelfTest = true })
            .Text("--device", SharedOptions.DeviceValues, "The one device to check. Default: all.",
                (o, text) => o with { Device = Device.Parse(text) })
            .Text("--only", "TEXT", "Run only the checks whose name contains TEXT.", (o, text) => o with { Only = text });
        command.SetAction(parsed =>
        {
            var settings = options.Apply(parsed, new());
            Require.That(settings.SelfTest || settings == new Settings(), "--device and --only need --self-test.");
            var verdicts = settings.SelfTest ? Devices.SelfTest(settings.Device, settings.Only, terminal.Interrupt) : null;
            Printer.Table(terminal, ["device", "name", "memory", "state"], Devices.List().Select(info => new[]
            {
                info.Device.ToString(),
                info.Name ?? "-",
                info.Name is null ? "-" : Text.Invariant($"{info.Memory / 1e9:0.0} GB"),
                info.Problem is null ? "usable" : $"not usable: {info.Problem}",
            }));
            if (verdicts is not null)
            {
                Print(terminal, verdicts);
            }
        });
        return command;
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

    private sealed record Settings(bool SelfTest = false, Device Device = default, string? Only = null);
}
