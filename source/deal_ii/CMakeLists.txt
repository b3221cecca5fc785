# The program does not use this layer. Only its public headers include deal.II.
curlew_layer(deal_ii)
target_link_libraries(curlew_deal_ii PUBLIC curlew_bddc)
