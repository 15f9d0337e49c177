namespace Skerry.Tests.Kernels;

[Collection(nameof(OpenCL))]
public class OpenCLKernelTests
{
    [Theory]
    [MemberData(nameof(Checks.Names), MemberType = typeof(Checks))]
    public void OpenCLComputesWhatTheCpuDoesInLargeAndSmallGroups(string name) => OpenCL.Use(device =>
    {
        Checks.Agree(Checks.Named(name), device);
        Checks.Cramp(device);
        Checks.Agree(Checks.Named(name), device);
    });
}
