using Skerry.Compute;
using Skerry.Ptx;

namespace Skerry.Tests.Kernels;

public class PtxKernelTests
{
    /// <summary>A check must stay small, since simulators run it.</summary>
    private const long MostInstructions = 20_000_000;

    [Theory]
    [MemberData(nameof(Checks.Names), MemberType = typeof(Checks))]
    public void ThePtxComputesWhatTheCpuDoesWithNoRaceOrOverrun(string name)
    {
        var driver = new PtxDriver();
        using var backend = driver.Open();
        Checks.Agree(Checks.Named(name), backend);

        // These are the kernels that are assembled, and that 'skerry devices --emit' writes.
        Assert.Empty(driver.Launches.Select(launch => launch.Kernel).Except(KernelSurvey.KernelsOf([Checks.Named(name)])));
    }

    [Theory]
    [MemberData(nameof(Checks.Names), MemberType = typeof(Checks))]
    public void ThePtxComputesTheSameInSmallGroupsAndBatches(string name)
    {
        var driver = new PtxDriver();
        using var backend = driver.Open();
        Checks.Cramp(backend);
        Checks.Agree(Checks.Named(name), backend);
        TestContext.Current.TestOutputHelper?.WriteLine($"{driver.Total.Instructions:N0} instructions, {backend.Traffic}");
        Assert.InRange(driver.Total.Instructions, 1, MostInstructions);
    }
}
