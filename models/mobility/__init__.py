"""The cost of moving between sectors, after Rahmati and Chobdaran (1399): a life-cycle model in equilibrium."""
