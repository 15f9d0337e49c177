using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Skerry.Ptx;

/// <summary>What a kernel needs of a GPU, once it is assembled.</summary>
/// <param name="Registers">For each thread.</param>
/// <param name="SpillBytes">The bytes of registers that are stored to memory for lack of room.</param>
/// <param name="StackBytes">The local memory of a thread.</param>
internal sealed record Resources(int Registers, int SpillBytes, int StackBytes);

/// <summary>NVIDIA's assembler, ptxas, which is what a driver runs on PTX.</summary>
internal sealed partial class Assembler(string path)
{
    /// <summary>Turing, Ampere for computing and for graphics, Ada, Hopper, and Blackwell for computing and for graphics.</summary>
    public static IReadOnlyList<string> Architectures { get; } = ["sm_75", "sm_80", "sm_86", "sm_89", "sm_90", "sm_100", "sm_120"];

    /// <summary>The architectures that SKERRY_SM names, such as "sm_80,sm_90" or "all"; by default the oldest and the newest.</summary>
    public static IReadOnlyList<string> Chosen { get; } = Environment.GetEnvironmentVariable("SKERRY_SM") switch
    {
        null or "" => [Architectures[0], Architectures[^1]],
        "all" => Architectures,
        var named => named.Split(','),
    };

    /// <summary>The one on the PATH, or null.</summary>
    public static Assembler? Find() => (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? "ptxas.exe" : "ptxas"))
        .Where(File.Exists).Select(found => new Assembler(found)).FirstOrDefault();

    /// <exception cref="InvalidOperationException">The assembler refuses the code.</exception>
    public Resources Assemble(string ptx, string architecture)
    {
        var folder = Directory.CreateTempSubdirectory("skerry-ptxas-");
        try
        {
            File.WriteAllText(Path.Combine(folder.FullName, "kernel.ptx"), ptx);
            using var process = Process.Start(new ProcessStartInfo(path, ["-v", $"-arch={architecture}", "kernel.ptx"])
            {
                WorkingDirectory = folder.FullName,
                RedirectStandardError = true,
            })!;
            var log = process.StandardError.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0
                ? new Resources(Numbers(Registers(), log).Max(), Numbers(Spills(), log).Sum(), Numbers(Stack(), log).Max())
                : throw new InvalidOperationException($"ptxas refused the code for {architecture}: {log}");
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static IEnumerable<int> Numbers(Regex pattern, string log) =>
        pattern.Matches(log).Select(match => int.Parse(match.Value, CultureInfo.InvariantCulture));

    [GeneratedRegex(@"\d+(?= registers)")]
    private static partial Regex Registers();

    [GeneratedRegex(@"\d+(?= bytes spill stores)")]
    private static partial Regex Spills();

    [GeneratedRegex(@"\d+(?= bytes stack frame)")]
    private static partial Regex Stack();
}
