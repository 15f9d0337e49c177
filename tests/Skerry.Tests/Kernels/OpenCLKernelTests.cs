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

    /// <summary>.NET learns of a null reference from a signal, and the driver's own handler for that would end the process.</summary>
    [Fact]
    public void AFaultIsStillAnExceptionAfterTheDriverHasCompiled() => OpenCL.Use(device =>
    {
        Checks.Agree(Checks.Named("gram matrix"), device);
        var unset = new string[1];
        Assert.Throws<NullReferenceException>(() => unset[0].Length);
    });
}
