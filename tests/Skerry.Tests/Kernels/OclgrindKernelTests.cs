namespace Skerry.Tests.Kernels;

/// <summary>The self-test on Oclgrind's simulated device. It exits with 0 whatever it finds, so what it prints is the result.</summary>
public class OclgrindKernelTests
{
    private static readonly Lazy<string[]> Lines = new(() => Shell.Run(
        "sh", "-c", "exec \"$@\" 2>&1", "sh", "oclgrind", "--data-races", "--uninitialized", "--check-api", "--max-errors", "20",
        Shell.SkerryPath, "devices", "--self-test", "--device", "opencl", "--only", Checks.Filter).Out.Split('\n'));

    [Theory]
    [MemberData(nameof(Checks.Names), MemberType = typeof(Checks))]
    public void There_is_no_race_and_no_invalid_or_uninitialised_access(string name)
    {
        Needs.Program("oclgrind");
        var lines = Lines.Value;
        var device = Array.FindIndex(lines, line => line.StartsWith("opencl:0 (Oclgrind", StringComparison.Ordinal));
        var verdict = Array.FindIndex(lines, line => line.StartsWith($"  ok      {name}: ", StringComparison.Ordinal));
        Assert.True(device >= 0 && verdict >= 0, string.Join('\n', lines));

        // Complaints come before the verdict of the check that caused them, and those of the first check before the device's name.
        var complaints = lines[..verdict].Reverse().TakeWhile(line => !IsOwn(line))
            .Where(line => line.Length > 0 && line != lines[device]).Reverse().ToList();
        Assert.True(complaints.Count == 0, string.Join('\n', complaints));
    }

    /// <summary>The command indents its lines with two spaces, and Oclgrind never does.</summary>
    private static bool IsOwn(string line) => line.StartsWith("  ", StringComparison.Ordinal);
}
