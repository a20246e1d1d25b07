"""A user's script with a slip on each marked line. A type checker's message must hold the mark."""

import pipenet as pn

net = pn.Network()
result = net.solve()

pn.Pipe(lenght="10 m")  # lenght
pn.Pipee(length="10 m")  # Pipee
print(result.links["main"].flwo)  # flwo
print(result.nodes["tank"].flow)  # flow
print(result.links["main"].flow[-1])  # float
print(pn.Tank(level=1, area=1).levle)  # levle
pn.Pipe(length=[10, 20])  # list
pn.Fluid("water", temprature=300)  # temprature
net.add_link("main", "a", "b", pn.Junction())  # Junction
net.slove()  # slove
pn.plots.histroy(result)  # histroy
