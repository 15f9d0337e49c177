namespace Skerry.Tests.Kernels;

public class OpenCLKernelTests
{
    [Theory]
    [MemberData(nameof(Checks.Names), MemberType = typeof(Checks))]
    public void OpenCL_computes_what_the_CPU_does(string name) => OpenCL.Use(device => Checks.Agree(Checks.Named(name), device));

    [Theory]
    [MemberData(nameof(Checks.Names), MemberType = typeof(Checks))]
    public void OpenCL_computes_the_same_in_small_groups_and_batches(string name) => OpenCL.Use(device =>
    {
        device.Limits = device.Limits with { GroupSize = 8, BatchThreads = 1 };
        Checks.Agree(Checks.Named(name), device);
    });
}
