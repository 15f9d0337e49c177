namespace Skerry.Tests.Kernels;

/// <summary>Small versions of the large studies, whole, from the passes over the table to the markers.</summary>
[Collection(nameof(OpenCL))]
public class OpenCLClusterTests
{
    [Theory]
    [InlineData("by variable", 60, 300)]
    [InlineData("by sample", 240, 100)]
    [InlineData("sparse", 240, 260)]
    public void Cluster_finds_on_OpenCL_what_it_finds_on_the_CPU(string form, int samples, int variables)
    {
        var table = Studies.In(form, Studies.Counts(samples, variables, groups: 3));
        var options = new ClusterOptions
        {
            Preparation = new() { TopVariables = 90 },
            Chains = 1,
            BurnIn = 5,
            Sweeps = 10,
            Temperatures = 1,
            Resamples = 2,
        };
        var cpu = AutoCluster.Fit(table, options with { Device = Device.Cpu });
        var openCL = AutoCluster.Fit(table, options with { Device = Device.Parse(OpenCL.Id) });
        Assert.StartsWith(OpenCL.Id, openCL.Device);
        Assert.Equal(3, cpu.Clusters);
        Assert.Equal(cpu.Assignments, openCL.Assignments);
        Assert.Equal(cpu.Stability, openCL.Stability);
        Assert.All(cpu.Variables.Zip(openCL.Variables), pair => Assert.Equal(pair.First.Importance, pair.Second.Importance, 1e-4));
    }
}
